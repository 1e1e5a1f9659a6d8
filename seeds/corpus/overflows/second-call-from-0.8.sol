// SWC-101, over two calls of one function: from 0.8, the first is harmless and the same call then panics.
pragma solidity >=0.8.0;

contract Meter {
    bool trialUsed;
    uint256 public credit = 9;

    function use(uint256 cost) public {
        if (trialUsed) credit -= cost;
        trialUsed = true;
    }
}
// ----
// use(uint256): 10 ->
// credit() -> 9
// use(uint256): 10 -> FAILURE, hex"4e487b71", 0x11
// credit() -> 9
