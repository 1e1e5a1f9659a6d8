pragma solidity >=0.8.0;
// Control Structures, "Order of Evaluation of Expressions": the children of a node are evaluated before the node.
// So the subtraction fails with Panic 0x11 before addmod can fail with Panic 0x12.
contract C {
    function f(uint256 x, uint256 modulus) public pure returns (uint256) {
        return addmod(0, x - 1, modulus);
    }
}
// ====
// knownBug: ZeroModulusCheckedBeforeOperands
// ----
// f(uint256,uint256): 0, 0 -> FAILURE, hex"4e487b71", 0x11
