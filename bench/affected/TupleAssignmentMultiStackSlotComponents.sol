// pipeline: legacy
// twin: (fee, (low, high)) = (3, bounds(price)); => (low, high) = bounds(price); fee = 3;
pragma solidity 0.6.5;
contract Quotes {
    function bounds(uint256 price) internal pure returns (uint256, uint256) { return (price / 2, price / 2 + 9); }
    function quote(uint256 price) external pure returns (uint256 low, uint256 high, uint256 fee) {
        (fee, (low, high)) = (3, bounds(price));
    }
}
