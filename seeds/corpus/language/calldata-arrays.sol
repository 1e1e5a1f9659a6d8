pragma solidity >=0.8.4;
contract C {
    struct Order { uint256 id; bytes note; }
    Order kept;
    function first(uint256[] calldata list) internal pure returns (uint256[] calldata) { return list[:1]; }
    function f(uint256[] calldata list) external pure returns (uint256) { return first(list)[0] + list.length; }
    function g(Order[] calldata orders, uint8[2][] calldata pairs) external returns (bytes memory) {
        kept = orders[0];
        uint8[2] memory pair = pairs[0];
        return abi.encode(orders[0].note, pair);
    }
}
// ----
// f(uint256[]): 0x20, 2, 7, 8 -> 9
