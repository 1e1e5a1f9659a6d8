// The same request to a state-changing library function fails by CALL and succeeds by DELEGATECALL.
pragma solidity >=0.5.13;

library L {
    function bump(uint256[1] storage cell) public { cell[0] += 1; }
}

contract C {
    uint256[1] public cell;

    // A storage reference is encoded as its slot.
    function request() internal pure returns (bytes memory) {
        return abi.encodeWithSignature("bump(uint256[1] storage)", uint256(0));
    }
    function direct() public returns (bool ok) { (ok, ) = address(L).call(request()); }
    function delegated() public returns (bool ok) { (ok, ) = address(L).delegatecall(request()); }
}
// ----
// library: L
// direct() -> false
// cell(uint256): 0 -> 0
// delegated() -> true
// cell(uint256): 0 -> 1
