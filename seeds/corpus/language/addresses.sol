pragma solidity >=0.8.13;
contract C {
    function g() external pure returns (uint256) { return 7; }
    function f(address payable to) public returns (bool ok, uint256) {
        to.transfer(0);
        ok = to.send(to.balance * 0) && to.code.length == 0 && address(this).codehash != 0;
        (, bytes memory data) = address(this).staticcall(abi.encodeCall(this.g, ()));
        (ok, ) = to.call{value: 0}("");
        (ok, data) = address(this).delegatecall(abi.encodeWithSignature("g()"));
        return (ok, abi.decode(data, (uint256)));
    }
    function end() public { selfdestruct(payable(msg.sender)); }
}
// ----
// f(address): 0x1234 -> true, 7
