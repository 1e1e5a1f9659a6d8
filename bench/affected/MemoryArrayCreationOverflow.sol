// pipeline: legacy
// twin: uint256 size => uint8 size
pragma solidity 0.6.4;
contract Pages {
    function capacity(uint256 size) external pure returns (uint256) {
        uint256[] memory page = new uint256[](size);
        return page.length;
    }
}
