pragma solidity >=0.7.6;
function twice(uint256 a) pure returns (uint256) { return 2 * a; }
contract C {
    function(uint256) internal pure returns (uint256) stored = twice;
    function square(uint256 a) private pure returns (uint256) { return a * a; }
    function run(function(uint256) pure returns (uint256) step, uint256 a) internal pure returns (uint256) { return step(a); }
    function f(bool c) public view returns (uint256) { return run({a: 3, step: c ? square : stored}); }
}
// ----
// f(bool): true -> 9
// f(bool): false -> 6
