pragma solidity >=0.8.13;
library Lists {
    uint256 constant STEP = 2;
    struct List { uint256[] items; }
    function add(List storage list, uint256 item) internal { list.items.push(item + STEP); }
    function half(uint256 a) internal pure returns (uint256) { return a / 2; }
}
contract C {
    using Lists for *;
    using {Lists.half} for uint256;
    Lists.List list;
    function f() public returns (uint256) {
        list.add(Lists.STEP);
        return list.items[0].half();
    }
}
// ----
// f() -> 2
