pragma solidity >=0.7.6;
pragma abicoder v1;
contract C {
    event Seen(uint8[] list, string text);
    uint8[] list;
    function echo(uint8[2] memory pair, bytes calldata data) public pure returns (uint8[2] memory, bytes memory) { return (pair, data); }
    function f() public view returns (uint256) {
        (uint8[2] memory pair, ) = this.echo([1, 2], abi.encode(list));
        return pair[1];
    }
    function g() public { emit Seen(list, "a"); }
}
// ----
// f() -> 2
