// A library that tests its operands first can return (error, result) and never revert, on either side of 0.8.
pragma solidity >=0.4.21;

library Careful {
    uint256 constant LARGEST = 2**256 - 1;

    function add(uint256 a, uint256 b) public pure returns (bool failed, uint256 result) {
        if (b > LARGEST - a) return (true, 0);
        return (false, a + b);
    }
    function sub(uint256 a, uint256 b) public pure returns (bool failed, uint256 result) {
        if (b > a) return (true, 0);
        return (false, a - b);
    }
    function mul(uint256 a, uint256 b) public pure returns (bool failed, uint256 result) {
        if (a != 0 && b > LARGEST / a) return (true, 0);
        return (false, a * b);
    }
    function div(uint256 a, uint256 b) public pure returns (bool failed, uint256 result) {
        if (b == 0) return (true, 0);
        return (false, a / b);
    }
}

contract C {
    function add(uint256 a, uint256 b) public pure returns (bool, uint256) { return Careful.add(a, b); }
    function sub(uint256 a, uint256 b) public pure returns (bool, uint256) { return Careful.sub(a, b); }
    function mul(uint256 a, uint256 b) public pure returns (bool, uint256) { return Careful.mul(a, b); }
    function div(uint256 a, uint256 b) public pure returns (bool, uint256) { return Careful.div(a, b); }
}
// ----
// library: Careful
// add(uint256,uint256): 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff, 0 -> false, 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff
// add(uint256,uint256): 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff, 1 -> true, 0
// sub(uint256,uint256): 5, 3 -> false, 2
// sub(uint256,uint256): 3, 5 -> true, 0
// mul(uint256,uint256): 6, 7 -> false, 42
// mul(uint256,uint256): 0x8000000000000000000000000000000000000000000000000000000000000000, 2 -> true, 0
// div(uint256,uint256): 7, 2 -> false, 3
// div(uint256,uint256): 7, 0 -> true, 0
