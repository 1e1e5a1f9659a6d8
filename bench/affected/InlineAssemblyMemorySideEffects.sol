// pipeline: legacy-opt
// twin: mstore(0, caller()) } => mstore(0, caller()) id := 0 }
pragma solidity 0.8.14;
contract Ids {
    function idOfSender() external view returns (bytes32 id) {
        assembly { mstore(0, caller()) }
        assembly { id := keccak256(0, 32) }
    }
}
