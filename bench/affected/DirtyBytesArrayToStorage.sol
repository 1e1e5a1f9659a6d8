// pipeline: legacy
// twin: journal.push(); => journal.push(0);
pragma solidity 0.8.14;
contract Journal {
    bytes public journal;
    function start(bytes calldata entry, uint256 keep) external { journal = entry[:keep]; }
    function pad() external { journal.push(); }
}
