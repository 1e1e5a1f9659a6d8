// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

contract Seats {
    mapping(uint256 => address) public seats;
    address transient visitor;

    function sit(uint256 id) external { seats[id] = msg.sender; }
    function leave(uint256 id) external { delete seats[id]; }
    function visit() external { visitor = msg.sender; delete visitor; }
}
