// SWC-101, as in a token sale: from 0.8, quantity * price panics, so 2**255 + 1 tickets cannot be had for the price of one.
pragma solidity >=0.8.0;

contract BoxOffice {
    uint256 constant PRICE = 1000;
    uint256 public sold;

    function order(uint256 quantity) public payable {
        require(quantity * PRICE == msg.value);
        sold += quantity;
    }
}
// ----
// order(uint256), 1000 wei: 2 -> FAILURE
// order(uint256), 2000 wei: 2 ->
// order(uint256), 1000 wei: 0x8000000000000000000000000000000000000000000000000000000000000001 -> FAILURE, hex"4e487b71", 0x11
// sold() -> 2
// balance -> 2000
