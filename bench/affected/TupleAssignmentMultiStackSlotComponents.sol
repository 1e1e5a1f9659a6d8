// pipeline: legacy
// twin: (low, , fee) = (price, bounds(price), 3); => (low, fee) = (price, 3);
pragma solidity 0.6.5;
contract Quotes {
    function bounds(uint256 price) internal pure returns (uint256, uint256) { return (price / 2, price / 2 + 9); }
    function quote(uint256 price) external pure returns (uint256 low, uint256 high, uint256 fee) {
        (low, , fee) = (price, bounds(price), 3);
    }
}
