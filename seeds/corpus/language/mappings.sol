pragma solidity >=0.8.21;
contract C {
    mapping(address owner => mapping(uint256 id => bool)) public seen;
    mapping(string => uint256[]) lists;
    mapping(bytes4 => uint8)[2] counters;
    function bump(mapping(bytes4 => uint8) storage counter) internal returns (uint8) { return ++counter[msg.sig]; }
    function f() public returns (uint256) {
        seen[msg.sender][1] = true;
        lists["a"].push(3);
        delete seen[msg.sender][1];
        return bump(counters[1]) + lists["a"][0];
    }
}
// ----
// f() -> 4
