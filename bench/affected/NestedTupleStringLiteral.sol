// pipeline: legacy
// twin: ((symbol, decimals), cap) = (("USD", 6), limit); => (symbol, decimals, cap) = ("USD", 6, limit);
pragma solidity 0.8.24;
contract Listing {
    function defaults(uint256 limit) external pure returns (bytes3 symbol, uint256 decimals, uint256 cap) {
        ((symbol, decimals), cap) = (("USD", 6), limit);
    }
}
