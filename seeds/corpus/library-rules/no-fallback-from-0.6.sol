// A library cannot have a fallback function.
pragma solidity >=0.6.0;

library L {
    fallback() external {}
}
// ----
// TypeError: Libraries cannot have fallback functions
