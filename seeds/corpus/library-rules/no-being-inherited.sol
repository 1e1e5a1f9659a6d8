// A library cannot be inherited from.
pragma solidity >=0.4.21;

library L {}
contract C is L {}
// ----
// TypeError: Libraries cannot be inherited from
