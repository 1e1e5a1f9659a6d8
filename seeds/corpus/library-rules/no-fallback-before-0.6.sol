// A library cannot have a fallback function.
pragma solidity >=0.4.21 <0.6.0;

library L {
    function() external {}
}
// ----
// TypeError: Libraries cannot have fallback functions
