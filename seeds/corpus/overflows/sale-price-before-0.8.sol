// SWC-101, as in a token sale: before 0.8, quantity * price wraps, so 2**255 + 1 tickets cost as much as one.
pragma solidity >=0.4.21 <0.8.0;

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
// order(uint256), 1000 wei: 0x8000000000000000000000000000000000000000000000000000000000000001 ->
// sold() -> 0x8000000000000000000000000000000000000000000000000000000000000003
// balance -> 3000
