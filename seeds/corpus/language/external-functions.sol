pragma solidity >=0.6.12;
contract C {
    function(uint256) external returns (uint256) public callback;
    function next(uint256 a) external payable returns (uint256) { return a + 1; }
    function f() public returns (uint256, bool) {
        callback = this.next;
        bool isOwn = callback.address == address(this) && callback.selector == this.next.selector;
        return (callback(1) + this.next{value: 0, gas: 50000}(2), isOwn);
    }
}
// ----
// f() -> 5, true
