pragma solidity >=0.6.12;
contract A { function f() public virtual returns (uint256) { return 1; } }
contract B is A { function f() public virtual override returns (uint256) { return super.f() * 2; } }
contract D is A { function f() public virtual override returns (uint256) { return A.f() + 10; } }
contract C is D, B {
    function f() public override(B, D) returns (uint256) { return super.f() + 100; }
}
// ----
// f() -> 122
