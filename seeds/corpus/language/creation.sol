pragma solidity >=0.7.6;
contract Child {
    uint256 public size;
    constructor(uint256 given) payable { size = given; }
}
contract C {
    function f() public returns (uint256) {
        Child child = new Child{value: 0}(2);
        try new Child{salt: bytes32(0)}(3) returns (Child other) { return child.size() + other.size(); }
        catch { return 0; }
    }
}
// ----
// f() -> 5
