pragma solidity >=0.5.17;
library L {
    function sum(uint256[] storage list, uint256[] calldata more) external view returns (uint256) { return list[0] + more.length; }
    function mark(mapping(uint256 => bool) storage marks) public { marks[1] = true; }
}
contract C {
    using L for uint256[];
    uint256[] list = [4];
    mapping(uint256 => bool) marks;
    function f() public returns (uint256, bool) {
        L.mark(marks);
        return (list.sum(new uint256[](2)), marks[1] && address(L) != address(0) && L.mark.selector != 0);
    }
}
// ----
// library: L
// f() -> 6, true
