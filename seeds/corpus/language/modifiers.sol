pragma solidity >=0.6.12;
contract Base {
    uint256 calls;
    modifier counted(uint256 step) virtual { calls += step; _; }
    modifier unless(bool stop) { if (stop) return; _; }
}
contract C is Base {
    modifier counted(uint256 step) override { calls += 2 * step; _; calls++; }
    function f(uint256 a) public counted(a + 1) unless(a == 0) returns (uint256) { return calls; }
}
// ----
// f(uint256): 1 -> 4
