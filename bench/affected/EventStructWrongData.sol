// pipeline: legacy
// twin: Order order); function place(uint256 price, uint256 size) public { emit Placed(Order(price, size)); => uint256 price, uint256 size); function place(uint256 price, uint256 size) public { emit Placed(price, size);
pragma solidity 0.4.24;
contract Book {
    struct Order { uint256 price; uint256 size; }
    event Placed(Order order); function place(uint256 price, uint256 size) public { emit Placed(Order(price, size)); }
}
