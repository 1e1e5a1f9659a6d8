pragma solidity >=0.6.12;
contract C {
    struct Tree { uint256 value; Tree[] children; mapping(uint256 => Tree) links; }
    Tree root;
    function count(Tree storage tree) internal view returns (uint256 n) {
        for (uint256 i; i < tree.children.length; i++) n += 1 + count(tree.children[i]);
    }
    function f() public returns (uint256) {
        root.children.push().children.push();
        root.links[1].value = 5;
        return count(root);
    }
}
// ----
// f() -> 2
