// pipeline: ir-opt
// twin: assembly { return(0, 0) } => revert();
pragma solidity 0.8.16;
contract Auction {
    uint256 public phase;
    function finishIf(uint256 bids) internal {
        if (bids == 0) return;
        if (bids > 9) finishIf(bids / 10);
        assembly { return(0, 0) }
    }
    function close(uint256 bids) external { phase = 7; finishIf(bids); phase = 9; }
}
