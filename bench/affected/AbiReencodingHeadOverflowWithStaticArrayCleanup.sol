// pipeline: legacy-opt
// twin: uint256[2] calldata point => uint256[2] memory point
pragma solidity 0.8.15;
contract Relay {
    event Proof(bytes note, uint256[2] point);
    function submit(bytes calldata note, uint256[2] calldata point) external { emit Proof(note, point); }
}
