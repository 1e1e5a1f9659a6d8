pragma solidity >=0.8.27;
event Global(bytes data);
contract C {
    event Moved(address indexed from, string indexed note, uint8[2] steps);
    event Plain(uint256 indexed a) anonymous;
    function f() public returns (bool) {
        emit Plain({a: 1});
        return Moved.selector != 0;
    }
    function g(string calldata note) public {
        emit Moved(msg.sender, note, [1, 2]);
        emit Global(msg.data);
    }
}
// ----
// f() -> true
// ~ emit <anonymous>: #0x01
