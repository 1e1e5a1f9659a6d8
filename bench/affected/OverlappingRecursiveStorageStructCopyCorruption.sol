// pipeline: legacy
// twin: root = root.children[index]; => root.weight = root.children[index].weight;
pragma solidity 0.8.36;
contract Org {
    struct Unit { Unit[] children; uint256 weight; }
    Unit root;
    function add(uint256 weight) external { root.children.push().weight = weight; }
    function promote(uint256 index) external { root = root.children[index]; }
    function total() external view returns (uint256) { return root.weight; }
}
