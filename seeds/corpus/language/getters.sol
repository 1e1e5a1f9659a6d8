pragma solidity >=0.6.12;
interface Counter { function count(uint256) external view returns (uint256); }
contract C is Counter {
    struct Entry { uint8 size; string name; uint256[] skipped; }
    mapping(uint256 => uint256) public override count;
    Entry[] public entries;
    function f() public returns (uint256, uint8 size) {
        count[1] = 6;
        entries.push().size = 2;
        (size, ) = this.entries(0);
        return (this.count(1), size);
    }
}
// ----
// f() -> 6, 2
