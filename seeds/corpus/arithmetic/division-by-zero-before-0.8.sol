// Before 0.8, division and modulo by zero fail without data. Division rounds towards zero.
pragma solidity >=0.4.21 <0.8.0;

contract C {
    function div(int256 a, int256 b) public pure returns (int256) { return a / b; }
    function mod(int256 a, int256 b) public pure returns (int256) { return a % b; }
}
// ----
// div(int256,int256): -7, 2 -> -3
// mod(int256,int256): -7, 2 -> -1
// div(int256,int256): 7, 0 -> FAILURE
// mod(int256,int256): 7, 0 -> FAILURE
