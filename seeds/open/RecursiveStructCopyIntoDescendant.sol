pragma solidity >=0.6.0;
// Types, "Data location and assignment behavior": an assignment to storage makes a copy of the value.
// The copy reads the part that it has just written, so it never ends.
contract C {
    struct Node { Node[] children; }
    Node root;
    function f() public returns (uint256, uint256) {
        root.children.push();
        root.children[0] = root;
        return (root.children[0].children.length, root.children[0].children[0].children.length);
    }
}
// ====
// knownBug: RecursiveStructCopyIntoDescendant
// ----
// f() -> 1, 0
