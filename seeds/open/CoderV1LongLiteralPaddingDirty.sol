pragma solidity >=0.7.5;
pragma abicoder v1;
// Contract ABI Specification, "Formal Specification of the Encoding": a string is followed by zero bytes up to a whole word.
contract C {
    event Words(int256, int256, int256, int256, int256);
    function f() public returns (bytes memory) {
        emit Words(-1, -1, -1, -1, -1);
        return abi.encode("a literal of thirty-three letters");
    }
}
// ====
// compileViaYul: false
// knownBug: CoderV1LongLiteralPaddingDirty
// ----
// f() -> 0x20, 0x80, 0x20, 33, "a literal of thirty-three letter", "s"
// ~ emit Words(int256,int256,int256,int256,int256): -1, -1, -1, -1, -1
