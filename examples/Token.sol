// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

/// A token with a silent wrap, for trying `soldiff audit`.
contract Token {
    mapping(address => uint256) public balanceOf;

    constructor() {
        balanceOf[msg.sender] = 1e24;
    }

    function airdrop(address[] calldata receivers, uint256 each) external {
        unchecked {
            uint256 total = receivers.length * each;
            require(total <= balanceOf[msg.sender]);
            balanceOf[msg.sender] -= total;
        }
        for (uint256 i = 0; i < receivers.length; i++) balanceOf[receivers[i]] += each;
    }
}
