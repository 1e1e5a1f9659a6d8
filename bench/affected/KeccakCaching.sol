// pipeline: legacy-opt
// twin: assembly { mstore(0, key) whole := keccak256(0, 32) short := keccak256(0, 20) } => whole = keccak256(abi.encode(key)); short = keccak256(abi.encodePacked(bytes20(key)));
pragma solidity 0.8.2;
contract Salts {
    function derive(bytes32 key) external pure returns (bytes32 whole, bytes32 short) {
        assembly { mstore(0, key) whole := keccak256(0, 32) short := keccak256(0, 20) }
    }
}
