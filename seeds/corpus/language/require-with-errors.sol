pragma solidity >=0.8.27;
contract C {
    error Short(uint256 length);
    function f(bytes memory data) public pure returns (uint256) {
        require(data.length > 0, Short(data.length));
        return data.length;
    }
}
// ----
// f(bytes): 0x20, 1, "a" -> 1
