// pipeline: legacy
// twin: memo.push(); => memo.push(0x00);
pragma solidity 0.7.3;
contract Memos {
    bytes public memo;
    function reset(uint256 nonce) public returns (bytes32) {
        bytes memory none = new bytes(0);
        uint256[2] memory seed = [nonce, block.number];
        memo = none;
        memo.push();
        return keccak256(abi.encode(seed));
    }
}
