// A library cannot inherit.
pragma solidity >=0.4.21;

contract Base {}
library L is Base {}
// ----
// TypeError: Library is not allowed to inherit
