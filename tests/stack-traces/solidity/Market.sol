// SPDX-License-Identifier: MIT
pragma solidity >=0.8.13;

// Failures in code of an everyday shape: mappings, structs, hooks, and checks that several functions share.
abstract contract Ledger {
    error Insufficient(address owner, uint256 held, uint256 needed);

    event Moved(address indexed from, address indexed to, uint256 amount);

    mapping(address => uint256) public balances;
    mapping(address => mapping(address => uint256)) public allowances;
    uint128 public supply;

    function move(address from, address to, uint256 amount) internal {
        beforeMove(to);
        uint256 held = balances[from];
        if (held < amount) {
            revert Insufficient(from, held, amount); // fails: shared check from one caller, shared check from another
        }
        unchecked {
            balances[from] = held - amount;
        }
        balances[to] += amount;
        emit Moved(from, to, amount);
    }

    function beforeMove(address to) internal view virtual {
        require(to != address(0), "Ledger: zero address"); // fails: hook through super
    }
}

contract Market is Ledger {
    struct Order {
        address maker;
        uint64 price;
        uint32 count;
    }

    string constant SOLD_OUT = "Market: sold out";

    Order[] public orders;
    bool private entered;

    modifier nonReentrant() {
        require(!entered, "Market: reentered"); // fails: reentrancy guard
        entered = true;
        _;
        entered = false;
    }

    constructor() {
        balances[msg.sender] = 1000;
        supply = 1000;
        orders.push(Order(msg.sender, 10, 3));
        orders.push(Order(msg.sender, 0, 0));
    }

    function beforeMove(address to) internal view override {
        super.beforeMove(to);
        require(to != address(1), "Market: blocked"); // fails: overriding hook
    }

    function send(address to, uint256 amount) external returns (bool) {
        move(msg.sender, to, amount);
        return true;
    }

    function sendFrom(address from, address to, uint256 amount) external returns (bool) {
        allowances[from][msg.sender] -= amount; // fails: underflow in a mapping
        move(from, to, amount);
        return true;
    }

    function mint(uint128 amount) external {
        balances[msg.sender] += amount;
        supply += amount; // fails: overflow of a packed variable
    }

    function buy(uint256 id, uint32 count, uint256 tip) external nonReentrant {
        Order storage order = orders[id]; // fails: index beyond an array of structs
        require(order.count > 0, SOLD_OUT); // fails: reason in a constant
        order.count -= count; // fails: underflow in a struct
        uint256 cost = uint256(order.price) * count;
        move(msg.sender, order.maker, cost + tip); // fails: overflow in an argument
    }

    function buyTwice() external nonReentrant {
        this.buy(0, 1, 0);
    }

    function quote(uint256 id, uint256 budget) external view returns (uint256) {
        Order memory order = orders[id];
        uint256 scaled = budget * 1e18; // fails: overflow of a product
        return scaled / order.price; // fails: division in a return
    }

    function batch(address[] calldata targets, uint256[] calldata amounts) external {
        for (uint256 i; i < targets.length; ++i) {
            uint256 amount = amounts[i]; // fails: index beyond a calldata array
            require(amount != 0, string.concat("Market: ", "empty")); // fails: reason that is computed
            move(msg.sender, targets[i], amount);
        }
    }

    function unpack(bytes calldata data, uint256 start) external pure returns (uint256 sum) {
        bytes calldata rest = data[start:]; // fails: slice beyond calldata
        (uint256 a, uint256 b) = abi.decode(rest, (uint256, uint256)); // fails: too few bytes to decode
        sum = a + b;
    }

    function negate(int8 x) external pure returns (int8 y) {
        y = x;
        y = -y; // fails: negation of the least integer
    }
}
