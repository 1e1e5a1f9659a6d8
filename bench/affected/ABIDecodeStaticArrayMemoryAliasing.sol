// pipeline: legacy
// twin: abi.decode(data, (uint256[2])) => [first, second]
pragma solidity 0.7.6;
contract Fees {
    function charge(uint256 first, uint256 second) external pure returns (bytes32 receipt) {
        bytes memory data = abi.encode(first, second);
        uint256[2] memory amounts = abi.decode(data, (uint256[2]));
        amounts[0] /= 2;
        return keccak256(data);
    }
}
