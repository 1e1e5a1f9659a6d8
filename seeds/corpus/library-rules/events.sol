// A library's event is logged at the caller's address, which is what an `emit` line without `from` expects.
pragma solidity >=0.4.21;

library L {
    event Noted(uint256 indexed key, uint256 value);

    function linked(uint256 value) public { emit Noted(1, value); }
    function embedded(uint256 value) internal { emit Noted(2, value); }
}

contract C {
    function f(uint256 value) public {
        L.linked(value);
        L.embedded(value + 1);
    }
}
// ----
// library: L
// f(uint256): 7 ->
// ~ emit Noted(uint256,uint256): #0x01, 0x07
// ~ emit Noted(uint256,uint256): #0x02, 0x08
