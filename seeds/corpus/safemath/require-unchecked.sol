// Inside `unchecked`, a require after the operation is reached again and gives its message.
pragma solidity >=0.8.0;

library SafeMath {
    function add(uint256 a, uint256 b) internal pure returns (uint256 sum) {
        unchecked { sum = a + b; }
        require(sum >= a, "sum too large");
    }
}

contract C {
    function add(uint256 a, uint256 b) public pure returns (uint256) { return SafeMath.add(a, b); }
}
// ----
// add(uint256,uint256): 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff, 0 -> 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff
// add(uint256,uint256): 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff, 1 -> FAILURE, hex"08c379a0", 0x20, 13, "sum too large"
