// pipeline: legacy-opt
// twin: delete masked[index]; => masked[index] = 0;
pragma solidity 0.8.30;
contract Redactor {
    event Redacted(bytes text);
    function redact(bytes calldata text, uint256 index) external {
        bytes memory masked = text;
        require(index < masked.length, "out of range");
        delete masked[index];
        emit Redacted(masked);
    }
}
