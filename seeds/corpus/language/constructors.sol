pragma solidity >=0.7.6;
abstract contract Named {
    string name;
    constructor(string memory given) { name = given; }
}
contract Sized {
    uint256 size;
    constructor(uint256 given) payable { size = given; }
}
contract C is Named("box"), Sized {
    constructor() Sized(2 + 1) {}
    function f() public view returns (uint256) { return size + bytes(name).length; }
}
// ----
// f() -> 6
