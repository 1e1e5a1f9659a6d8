pragma solidity >=0.7.6;
contract C {
    uint8 public immutable small = 3;
    address immutable owner;
    function() internal pure returns (uint256) immutable answer;
    constructor() {
        owner = msg.sender;
        answer = fortyTwo;
    }
    function fortyTwo() internal pure returns (uint256) { return 42; }
    function f() public view returns (uint256, bool) { return (answer() + small, owner == msg.sender); }
}
// ----
// f() -> 45, true
