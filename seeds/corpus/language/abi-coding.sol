pragma solidity >=0.8.13;
contract C {
    struct Pair { uint8 a; bytes b; }
    function g(uint256, string calldata) external {}
    function f() public view returns (uint256, uint256, bool) {
        (Pair memory pair, uint16[2] memory list) = abi.decode(abi.encode(Pair(1, "ab"), [2, 3]), (Pair, uint16[2]));
        bytes memory call = abi.encodeWithSelector(this.g.selector, 1, "a");
        return (pair.a, abi.encodePacked(pair.b, list, true).length, keccak256(call) == keccak256(abi.encodeCall(this.g, (1, "a"))));
    }
}
// ----
// f() -> 1, 67, true
