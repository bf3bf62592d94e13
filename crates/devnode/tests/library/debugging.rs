use serde_json::{Value, json};

use crate::bench::Bench;
use crate::ladder::Ladder;

struct Debugger<'a> {
    bench: &'a Bench,
    target: Value,
    step: Value,
}

impl<'a> Debugger<'a> {
    fn open(bench: &'a Bench, target: Value) -> Self {
        Self { step: bench.ask("devnode_debugOpen", json!([target]))["firstStep"].clone(), bench, target }
    }

    fn state(&self) -> Value {
        self.bench.ask("devnode_debugState", json!([self.target, self.step]))
    }

    /// Returns the line of the stop.
    fn go(&mut self, travel: Value) -> u64 {
        self.step = self.bench.ask("devnode_debugMove", json!([self.target, self.step, travel]))["step"].clone();
        self.state()["frames"][0]["place"]["line"].as_u64().unwrap()
    }

    fn lines<const N: usize>(&mut self, motion: &str, backwards: bool) -> [u64; N] {
        [(); N].map(|()| self.go(json!({ "motion": motion, "backwards": backwards })))
    }

    fn values(&self, kind: &str) -> String {
        let state = self.state();
        let pairs = state[kind].as_array().unwrap().iter().map(|it| format!("{}={}", it["name"], it["text"]));
        pairs.collect::<Vec<_>>().join(" ").replace('"', "")
    }
}

#[test]
fn it_steps_over_into_and_out_in_both_directions() {
    let ladder = Ladder::deploy(|it| it);
    let mut debugger = Debugger::open(&ladder.bench, ladder.climb(2));
    assert_eq!(debugger.lines("over", false), [8, 9, 10, 9, 10]);
    assert_eq!(debugger.lines("into", false), [17, 18, 19]);
    assert_eq!((debugger.values("locals"), debugger.values("variables")), ("rung=1 next=2".into(), "height=1".into()));
    assert_eq!(debugger.lines("out", false), [10]);
    assert_eq!(debugger.lines("over", false), [9, 12]);
    assert_eq!((debugger.values("locals"), debugger.values("variables")), ("rungs=2".into(), "height=2".into()));
    assert_eq!(debugger.lines("over", true), [9, 10, 9, 10]);
    assert_eq!((debugger.values("locals"), debugger.values("variables")), ("rungs=2 rung=0".into(), "height=0".into()));
}

#[test]
fn it_runs_to_breakpoints_and_to_the_failure_of_a_call() {
    let ladder = Ladder::deploy(|it| it);
    let mut debugger = Debugger::open(&ladder.bench, json!({ "call": ladder.request(3) }));
    let run = json!({ "motion": "continue", "breakpoints": [{ "source": 0, "line": 19 }] });
    for next in 1..=3 {
        assert_eq!(debugger.go(run.clone()), 19);
        assert_eq!(debugger.values("locals"), format!("rung={} next={next}", next - 1));
    }
    let mut debugger = Debugger::open(&ladder.bench, json!({ "call": ladder.request(10) }));
    assert_eq!((debugger.go(run), debugger.state()["op"].clone()), (8, "REVERT".into()));
}

#[test]
fn code_without_source_goes_by_instructions_and_bad_steps_are_refused() {
    let bench = Bench::new("");
    let hash = bench.send(json!({ "to": null, "data": "0x602a5f5500" }));
    let state = bench.ask("devnode_debugState", json!([hash, 3]));
    assert_eq!((&state["op"], &state["frames"][0]["place"]), (&"STOP".into(), &Value::Null));
    assert!(state["storage"][0]["value"].as_str().unwrap().ends_with("002a"));
    assert_eq!(
        bench.ask("devnode_debugMove", json!([hash, 0, { "motion": "over" }])),
        json!({ "step": 1, "reason": "step" })
    );
    bench.refuses("devnode_debugState", json!([hash, 4]), "has 4 steps");
    bench.refuses("devnode_debugState", json!([hash, 0, 1]), "no frame 1");
    bench.refuses("devnode_debugMove", json!([hash, 0, { "motion": "up" }]), "unknown variant `up`");
}
