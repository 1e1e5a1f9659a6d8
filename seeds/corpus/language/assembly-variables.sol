pragma solidity >=0.7.6;
contract C {
    uint256 constant MASK = 0xff;
    uint256[] list;
    function f(bytes calldata data) external returns (uint256 length, bytes32 text) {
        uint256[] storage pointer = list;
        bytes memory copy = data;
        assembly {
            sstore(pointer.slot, and(MASK, mload(copy)))
            data.offset := add(data.offset, 1)
            length := add(data.length, sload(list.slot))
            text := or("a", byte(0, "b"))
        }
    }
}
// ----
// f(bytes): 0x20, 2, "xy" -> 4, 0x6100000000000000000000000000000000000000000000000000000000000062
