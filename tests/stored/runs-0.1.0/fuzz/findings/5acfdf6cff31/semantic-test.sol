pragma experimental ABIEncoderV2;
contract C {
    bytes[2] s1;
    function f1() external returns (bytes memory) {
        return abi.encode(s1);
    }
}
// ----
// constructor() ->
// f1() -> 0x20, 0xa0, 0x20, 0x40, 0x60, 0x00, 0x00
