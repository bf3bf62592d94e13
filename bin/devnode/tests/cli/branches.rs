use serde_json::{Value, json};

use crate::process::{ALICE, Node, try_ask};

fn on(node: &Node, branch: &str, method: &str, params: Value) -> Value {
    let mut reply = try_ask(node.port, &format!("/branch/{branch}"), method, params).unwrap();
    reply.get_mut("result").map(Value::take).unwrap_or_else(|| reply["error"]["message"].take())
}

#[test]
fn a_branch_starts_as_the_main_chain_and_then_goes_its_own_way() {
    let node = Node::start("");
    let hash = node.ask("eth_sendTransaction", json!([{ "from": ALICE, "to": ALICE }]));
    let filter = node.ask("eth_newBlockFilter", json!([]));
    assert_eq!(on(&node, "a", "eth_getTransactionReceipt", json!([hash]))["status"], "0x1");

    let snapshot = on(&node, "a", "evm_snapshot", json!([]));
    on(&node, "a", "hardhat_mine", json!([5]));
    on(&node, "a", "evm_setAutomine", json!([false]));
    assert_eq!(["a", "b"].map(|branch| on(&node, branch, "eth_blockNumber", json!([]))), ["0x6", "0x1"]);
    assert_eq!(on(&node, "b", "evm_revert", json!([snapshot])), false);
    assert_eq!(on(&node, "b", "eth_getFilterChanges", json!([filter])), "filter not found");
    assert_eq!(
        [node.ask("eth_getFilterChanges", json!([filter])), node.ask("hardhat_getAutomine", json!([]))],
        [json!([]), json!(true)]
    );
}

#[test]
fn branches_are_listed_dropped_and_limited() {
    let node = Node::start("--limits.branches 2");
    for branch in ["b", "a/"] {
        on(&node, branch, "evm_mine", json!([]));
    }
    assert!(on(&node, "c", "evm_mine", json!([])).to_string().contains("--limits.branches"));
    assert!(on(&node, "a%20b", "evm_mine", json!([])).to_string().contains("a branch's name"));
    assert_eq!(on(&node, "b", "devnode_branches", json!([])), json!(["a", "b"]));
    assert_eq!(["a", "a"].map(|branch| node.ask("devnode_dropBranch", json!([branch]))), [true, false]);
    assert_eq!(on(&node, "a", "eth_blockNumber", json!([])), "0x0");
}
