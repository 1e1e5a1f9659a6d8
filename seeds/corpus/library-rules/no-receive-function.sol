// A library cannot receive ether, so it cannot have a receive function, which is always payable.
pragma solidity >=0.6.0;

library L {
    receive() external payable {}
}
// ----
// TypeError: Library functions cannot be payable
