pragma solidity >=0.7.5;
pragma abicoder v1;
// Units and Globally Available Variables, "ABI Encoding and Decoding Functions": abi.decode returns the decoded values.
// Nothing there lets a write to one of them change the data that it came from.
contract C {
    function f() public pure returns (uint256) {
        bytes memory data = abi.encode(uint256(1), uint256(2));
        uint256[2] memory pair = abi.decode(data, (uint256[2]));
        pair[0] = 9;
        return abi.decode(data, (uint256));
    }
}
// ====
// compileViaYul: false
// knownBug: ABIDecodeStaticArrayMemoryAliasing
// ----
// f() -> 1
