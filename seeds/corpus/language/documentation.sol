pragma solidity >=0.8.4;
pragma abicoder v2;
/// @title A documented contract
/// @custom:purpose Shows each place of a comment.
contract Base {
    /// @notice Doubles a number.
    /// @param a The number.
    /// @return doubled Twice that.
    function f(uint256 a) public pure virtual returns (uint256 doubled) { return 2 * a; }
}
contract C is Base {
    /** @dev How often it ran. */
    uint256 public runs;
    /// @inheritdoc Base
    function f(uint256 a) public pure override returns (uint256) { return a + a; }
}
// ----
// f(uint256): 2 -> 4
