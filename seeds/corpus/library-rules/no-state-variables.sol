// A library cannot have state variables, other than constants.
pragma solidity >=0.4.21;

library L {
    uint256 counter;
}
// ----
// TypeError: Library cannot have non-constant state variables
