pragma experimental ABIEncoderV2;
contract C {
    bytes[2] s1;
    function f1() external returns (bytes memory) {
        return abi.encode(s1);
    }
}
