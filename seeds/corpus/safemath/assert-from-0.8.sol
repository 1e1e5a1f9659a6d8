// From 0.8, an assert before the operation gives Panic 0x01. One after it is never reached, as the
// operation gives Panic 0x11 first. Both return the remaining gas.
pragma solidity >=0.8.0;

library SafeMath {
    function add(uint256 a, uint256 b) internal pure returns (uint256 sum) {
        sum = a + b;
        assert(sum >= a);
    }
    function sub(uint256 a, uint256 b) internal pure returns (uint256) {
        assert(b <= a);
        return a - b;
    }
    function mul(uint256 a, uint256 b) internal pure returns (uint256 product) {
        product = a * b;
        assert(b == 0 || product / b == a);
    }
    function div(uint256 a, uint256 b) internal pure returns (uint256) {
        assert(b != 0);
        return a / b;
    }
}

contract C {
    using SafeMath for uint256;

    function add(uint256 a, uint256 b) public pure returns (uint256) { return a.add(b); }
    function sub(uint256 a, uint256 b) public pure returns (uint256) { return a.sub(b); }
    function mul(uint256 a, uint256 b) public pure returns (uint256) { return a.mul(b); }
    function div(uint256 a, uint256 b) public pure returns (uint256) { return a.div(b); }

    function failureUsesAllGas() public view returns (bool) {
        bytes memory data = abi.encodeWithSignature("sub(uint256,uint256)", uint256(0), uint256(1));
        uint256 start = gasleft();
        assembly { pop(staticcall(100000, address(), add(data, 32), mload(data), 0, 0)) }
        return start - gasleft() >= 100000;
    }
}
// ----
// add(uint256,uint256): 2, 3 -> 5
// add(uint256,uint256): 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff, 1 -> FAILURE, hex"4e487b71", 0x11
// sub(uint256,uint256): 3, 3 -> 0
// sub(uint256,uint256): 3, 4 -> FAILURE, hex"4e487b71", 0x01
// mul(uint256,uint256): 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff, 0 -> 0
// mul(uint256,uint256): 0x8000000000000000000000000000000000000000000000000000000000000000, 2 -> FAILURE, hex"4e487b71", 0x11
// div(uint256,uint256): 7, 2 -> 3
// div(uint256,uint256): 7, 0 -> FAILURE, hex"4e487b71", 0x01
// failureUsesAllGas() -> false
