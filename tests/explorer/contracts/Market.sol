// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Coin} from "./Coin.sol";

contract Market {
    struct Offer {
        address seller;
        uint256 price;
    }

    address private constant CONSOLE = 0x000000000000000000636F6e736F6c652e6c6f67;

    Coin public coin;
    uint256 public sales;
    string public motto;
    Offer[] public offers;

    event Sold(address indexed buyer, uint256 offer, uint256 amount);
    event Said(string text);

    constructor(Coin coin_) {
        coin = coin_;
    }

    function list(Offer calldata offer) external {
        offers.push(offer);
    }

    function quote(uint256 offer, uint256 amount) public view returns (uint256 cost, uint256 fee) {
        require(offer < offers.length, "no such offer");
        cost = offers[offer].price * amount;
        fee = cost / 100;
    }

    function buy(uint256 offer, uint256 amount, string calldata memo) external payable {
        (uint256 cost, uint256 fee) = quote(offer, amount);
        /* ☕🙂 */ log(memo);
        coin.balanceOf(msg.sender);
        coin.transferFrom(msg.sender, address(this), fee);
        coin.transferFrom(msg.sender, offers[offer].seller, cost);
        sales += amount;
        emit Sold(msg.sender, offer, amount);
    }

    /// Puts `text` in storage, an event and the console, or with `fail` in a revert reason.
    function say(string calldata text, bool fail) external {
        require(!fail, text); // <img src="x" class="injected">
        motto = text;
        log(text);
        emit Said(text);
    }

    function mintMany(uint256 count) external {
        for (uint256 i = 1; i <= count; i++) coin.mint(msg.sender, i);
    }

    function log(string calldata text) private view {
        (bool logged,) = CONSOLE.staticcall(abi.encodeWithSignature("log(string)", text));
        assert(logged);
    }
}
