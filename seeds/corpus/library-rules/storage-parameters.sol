// A storage parameter changes the caller's state, linked or embedded. A memory parameter gets a copy.
pragma solidity >=0.4.21;

library L {
    function linked(uint256[2] storage a) public { a[0] += 1; }
    function embedded(uint256[2] storage a) internal { a[1] += 10; }
    function copied(uint256[2] memory a) public pure returns (uint256) { return a[0] += 100; }
}

contract C {
    uint256[2] pair;

    function linked() public { L.linked(pair); }
    function embedded() public { L.embedded(pair); }
    function copied() public view returns (uint256) { return L.copied(pair); }
    function read() public view returns (uint256, uint256) { return (pair[0], pair[1]); }
}
// ----
// library: L
// linked() ->
// read() -> 1, 0
// embedded() ->
// read() -> 1, 10
// copied() -> 101
// read() -> 1, 10
