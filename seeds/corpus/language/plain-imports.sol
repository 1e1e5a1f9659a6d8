==== Source: base.sol ====
error Denied();
library Checks { function positive(int256 a) internal pure { if (a <= 0) revert Denied(); } }
==== Source: main.sol ====
pragma solidity >=0.8.13;
import "base.sol";
using Checks for int256;
contract C {
    function f(int256 a) public pure returns (int256) { a.positive(); return a; }
}
// ----
// f(int256): 2 -> 2
