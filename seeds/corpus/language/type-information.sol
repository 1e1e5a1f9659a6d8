pragma solidity >=0.5.17;
contract Other { function g() public {} }
contract C {
    function f() public pure returns (bool, uint256) {
        return (type(Other).creationCode.length > type(Other).runtimeCode.length, bytes(type(Other).name).length);
    }
}
// ----
// f() -> true, 5
