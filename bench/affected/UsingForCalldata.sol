// pipeline: legacy
// twin: return weights.at(index); => return Lists.at(weights, index);
pragma solidity 0.6.9;
library Lists { function at(uint256[] calldata list, uint256 index) internal pure returns (uint256) { return list[index]; } }
contract Ballot {
    using Lists for uint256[];
    function weightOf(uint256 index, uint256[] calldata weights) external pure returns (uint256) { return weights.at(index); }
}
