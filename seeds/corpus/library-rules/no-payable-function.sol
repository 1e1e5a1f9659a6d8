// A library cannot receive ether, so none of its functions may be payable.
pragma solidity >=0.4.21;

library L {
    function deposit() public payable {}
}
// ----
// TypeError: Library functions cannot be payable
