pragma solidity >=0.5.17;
contract C {
    uint24[] public list;
    uint256[2][] rows;
    bytes3[3] triple = [bytes3("a"), "b", "c"];
    function f() public returns (uint256, uint256) {
        list = [1, 2, 3];
        list.push(4);
        list.pop();
        rows.push([uint256(5), 6]);
        uint256[2] storage row = rows[0];
        delete row[0];
        delete triple;
        return (list.length, row[1]);
    }
}
// ----
// f() -> 3, 6
