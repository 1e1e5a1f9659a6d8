pragma solidity >=0.7.6;
contract C {
    uint256 public received;
    receive() external payable { received += msg.value; }
    fallback(bytes calldata input) external payable returns (bytes memory) { return input[1:]; }
}
// ----
// (), 2 wei ->
// received() -> 2
// (): hex"0102" -> hex"02"
